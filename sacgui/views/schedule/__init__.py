"""The Schedule tab: a Gantt chart of the tasks and resources that `model.schedule` finds.

Start at `view`. `windows` works out when each task may and must run, and the resources' profiles.
`chart` says where things go, and `painting` draws them.
"""
