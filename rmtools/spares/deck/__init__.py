"""The card deck: its layouts, its reader and its writer."""
