"""Tables: lists of edges, and matrices, as people and spreadsheets write them."""
