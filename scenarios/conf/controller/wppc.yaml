# closed-loop plant control
name: wppc
