"""BeiDou short messages and RDSS requests. Time is an argument; only `store` does I/O."""
