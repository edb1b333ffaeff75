"""What the page shows, with figures written as the documents write them."""
