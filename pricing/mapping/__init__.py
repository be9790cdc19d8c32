"""The page on which staff upload a published price list, and map its columns on a preview."""
