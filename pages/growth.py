from reliscope.methods.growth.tabs import page

page.draw()
