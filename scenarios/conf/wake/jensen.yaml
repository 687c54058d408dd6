# Jensen's top-hat wake
name: jensen
