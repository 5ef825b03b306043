"""Where stored files are kept: in the home, or in an S3 bucket. Only `bucket` imports boto3, which is slow."""
