"""What risk costs in capital, which lines carry it, and the prices that pay for it."""
