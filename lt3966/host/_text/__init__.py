"""What the commands share about text: what people type, and what they read."""
