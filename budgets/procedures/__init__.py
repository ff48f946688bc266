"""The lab's library of procedures: writing, comparing and approving them."""
