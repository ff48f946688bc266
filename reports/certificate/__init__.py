"""A certificate's frozen content, and the PDF and XML that are made from it."""
