"""Drafting and approving: versions, the rate grid, tariff files, the review and national rates."""
