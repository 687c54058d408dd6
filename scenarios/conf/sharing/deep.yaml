# Rose and Apt's: a few turbines give way deeply, and then the next few
name: deep
