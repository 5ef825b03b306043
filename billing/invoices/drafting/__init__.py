"""What a customer's periods should cost, worked out from the stored facts. Only `marks` writes."""
