"""From the user's network to the integer flow that the methods solve, and back."""
