"""A capture as a COMTRADE record (IEEE C37.111-2013), for the tools that show disturbances."""
