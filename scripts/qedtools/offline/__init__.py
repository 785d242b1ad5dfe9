"""Lean as WebAssembly from the npm registry: its installer, and a builder in place of Lake."""
