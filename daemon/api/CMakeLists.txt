add_library(api STATIC
    access.c api.c connection.c crowd.c dispatch.c events.c fields.c figures.c inherited.c keep.c
    line.c listener.c outbox.c problems.c reader.c refusals.c report.c request.c restore.c
    saved_sale.c session.c sockets.c targets.c verdict.c ../../proto/json_repair.c)
target_link_libraries(api PUBLIC display PkgConfig::JANSSON PkgConfig::SYSTEMD)
