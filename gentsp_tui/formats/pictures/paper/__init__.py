"""Drawing by matplotlib. Import these modules, but for `settings`, only within `own_settings`."""
