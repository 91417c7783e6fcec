"""What the three decoders after Lee 2006 and Lee 2008 share: averaged epochs and their peaks."""
