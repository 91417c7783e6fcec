"""Basics that all layers share: errors, array types, markers, electrodes and process messages."""
