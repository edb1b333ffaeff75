"""How far outcomes may fall from an estimate."""
