"""The local page for reading the documents and making selections."""
