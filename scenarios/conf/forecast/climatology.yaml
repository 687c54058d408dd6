# the past's power, whatever the weather model says
name: climatology
