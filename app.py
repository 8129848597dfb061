from reliscope.widgets import navigation

navigation.run()
