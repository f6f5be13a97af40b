"""What the command's options ask of the bench, carried out on either interpreter.

A scenario is plain data, which `sim.host._command.bench_setup` makes from the user's words.
"""
