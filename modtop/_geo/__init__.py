"""Private. Geocoders and travel times."""
