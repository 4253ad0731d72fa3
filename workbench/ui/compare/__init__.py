"""One beam against others: the other method, pinned references, and other loss budgets."""
