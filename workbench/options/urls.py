from django.urls import include, path

from workbench.options.views import analysis, changing, scenarios

suggestion = [
    path("", changing.take_suggestion, name="take-suggestion"),
    path("preview/", changing.suggestion, name="preview-suggestion"),
]

version = [
    path("options/", scenarios.index, name="options"),
    path("options/progress/", scenarios.progress, name="scenario-progress"),
    path("options/<int:scenario>/", scenarios.edit, name="scenario"),
    path("options/<int:scenario>/manage/", scenarios.manage, name="manage-scenario"),
    path("options/<int:scenario>/adopt/", scenarios.adopt, name="adopt-scenario"),
    path("options/drivers/", analysis.drivers, name="drivers"),
    path("options/goal-seek/", analysis.goal_seek, name="goal-seek"),
    path("changes/<int:change>/restore/", changing.restore, {"undo": False}, name="restore"),
    path("changes/<int:change>/undo/", changing.restore, {"undo": True}, name="undo"),
    path("components/<str:key>/suggestions/<slug:name>/", include(suggestion)),
]

urlpatterns = [path("determinations/<slug:slug>/versions/<int:number>/", include(version))]
