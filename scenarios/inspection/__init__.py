"""What `inspect` shows of the inputs that describe a site's assets."""
