"""Small private helpers that several layers need. They import no other layer."""
