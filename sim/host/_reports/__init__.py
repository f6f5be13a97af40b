"""What a run tells its user: the summary, advice, tracebacks, plots and waveforms."""
