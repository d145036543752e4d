"""The live page of watched folders."""
