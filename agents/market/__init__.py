"""The market operator's side: day-ahead and real-time markets, AGC, rules and settlement."""
