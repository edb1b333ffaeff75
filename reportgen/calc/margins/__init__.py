"""Amounts beyond nominal unpaid losses: expenses, margins, premium reserves and credit risk."""
