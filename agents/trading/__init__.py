"""The plant's trading desk: forecasts, offers, the linear programme and the traders."""
