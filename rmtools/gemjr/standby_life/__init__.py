"""The life of an unrepaired standby group whose members have any laws."""
