"""Small functions that each say whether a file fits one reading, and on what evidence."""
