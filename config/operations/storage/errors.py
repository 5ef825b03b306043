class BucketError(OSError):
    """S3 refused, or did not answer. The message names no file, so it may be logged."""
