"""Requests and answers, whatever their address."""
