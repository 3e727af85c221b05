"""All that turns a formula into another. `schedule` orders the passes, and `prenexing` is the main job."""
