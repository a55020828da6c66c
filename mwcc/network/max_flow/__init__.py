"""Maximum flow by push-relabel, which `auto` runs on what `Network.max_flow` builds."""
