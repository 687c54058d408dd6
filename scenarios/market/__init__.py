"""The market run, cosim's main job, with its result variables, summary and charts."""
