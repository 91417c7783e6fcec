"""The encoding model behind `sequential` and `sutter`, and how it is learned and kept up."""
