"""The console's screen, in textual. Every line is made in `cells`, so no text is ever markup."""
