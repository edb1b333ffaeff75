"""What the kinds of report that are not statutory filings share: their signer, open items, checklist and documents."""
