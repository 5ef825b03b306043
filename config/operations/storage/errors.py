"""The bucket's error, in a module of its own so that naming it does not import boto3."""


class BucketError(OSError):
    """S3 refused, or did not answer. The message names no file, so it may be logged."""
