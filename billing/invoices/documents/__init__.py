"""An issued invoice as a PDF, as an FA(3) file and as JSON."""
