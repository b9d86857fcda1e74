//! Text and files: readers for each input format.
