"""The server: the REST protocol of UDPipe, and a page for correcting trees."""
