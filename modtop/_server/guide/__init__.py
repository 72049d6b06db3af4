"""The guide and the other pages of docs/, served beside the dashboard so that they need no internet."""
