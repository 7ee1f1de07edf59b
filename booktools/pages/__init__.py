"""What readers get of each page, in every edition: its text, its code and its files."""
