"""Makes random C functions with contracts, as text. It knows nothing of heapcheck."""
