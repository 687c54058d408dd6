# the errors of the past hours whose forecasts were most alike
name: analog
