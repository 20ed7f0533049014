add_library(config STATIC
    address.c device.c duration.c mistakes.c money_format.c scan.c schedule.c schedule_dates.c
    schedule_days.c schedule_hours.c slide.c suggest.c text_file.c)
target_link_libraries(config PUBLIC proto)
