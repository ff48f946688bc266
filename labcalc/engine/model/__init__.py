"""From parsed equations to a tape of operations, with units checked, and its derivatives."""
