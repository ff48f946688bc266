"""The editor's side on the server. The browser holds only text as typed; all of it is read here."""
