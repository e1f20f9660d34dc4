"""Reading weather files into one `Weather`, and the solar position and sky models that go with it."""
