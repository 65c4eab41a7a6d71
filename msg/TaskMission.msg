# A MissionRequest with capacities, skills, deliveries, time windows and actions.
MissionRequest request

Equipment[] equipment

# They belong to the mission: their stops follow the goals of `request`, and come again in each lap. Their
# ids only name those stops. Tasks that are to be followed on ~/tasks are sent to ~/submit_tasks.
Task[] tasks

Property[] properties
