"""Who may do what: roles, signing in and invitations."""
