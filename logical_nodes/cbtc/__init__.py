"""Moving-block train control (CBTC) under synthesised supervisors."""
