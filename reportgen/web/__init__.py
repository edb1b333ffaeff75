"""The local page on which an engagement is started, edited and built."""
