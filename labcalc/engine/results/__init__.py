"""The result of a budget and the data of its charts."""
