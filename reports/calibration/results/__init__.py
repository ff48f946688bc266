"""From a sheet and the lab's records to a worksheet, its stored results, and the certificate's content."""
